//! The engine's own files: finalised blocks and their certificates, by height.

use std::num::{NonZeroU64, NonZeroUsize};

use commonware_runtime::buffer::paged::CacheRef;
use commonware_storage::{archive::prunable, translator::EightCap};
use commonware_utils::{NZU16, NZU64, NZUsize};

pub const BUFFER_BYTES: NonZeroUsize = NZUsize!(64 * 1024);
pub const ITEMS_PER_SECTION: NonZeroU64 = NZU64!(4_096);

pub fn page_cache() -> CacheRef {
    // With its checksum, a page has 4,096 bytes.
    CacheRef::new(NZU16!(4_084), NZUsize!(256))
}

/// Nothing is ever pruned from it, so a peer can catch up from any height.
pub fn archive<C>(name: String, pages: &CacheRef, codec: C) -> prunable::Config<EightCap, C> {
    prunable::Config {
        translator: EightCap,
        metadata_partition: format!("{name}-metadata"),
        key_partition: format!("{name}-keys"),
        key_page_cache: pages.clone(),
        value_partition: format!("{name}-values"),
        compression: None,
        codec_config: codec,
        items_per_section: ITEMS_PER_SECTION,
        key_write_buffer: BUFFER_BYTES,
        value_write_buffer: BUFFER_BYTES,
        replay_buffer: BUFFER_BYTES,
    }
}
