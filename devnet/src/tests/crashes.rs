use std::{
    io,
    sync::{Arc, Mutex},
};

use commonware_cryptography::lthash::LtHash;
use redb::{BackendError, Database, StorageBackend};

use super::support::*;
use crate::{
    genesis::{address_of, faucet_key},
    node::{
        Node, Status,
        store::{Store, set_element},
    },
};

#[derive(Debug, Default)]
struct Contents {
    written: Vec<u8>,
    synced: Vec<u8>,
    changes_left: Option<usize>,
}

/// A disk that loses power after a number of changes.
#[derive(Clone, Debug, Default)]
pub struct Disk(Arc<Mutex<Contents>>);

impl Disk {
    pub fn open(&self) -> Store {
        let database = Database::builder().create_with_backend(self.clone());
        Store::new(database.unwrap()).unwrap()
    }

    /// What a kill leaves has all that was written, and what a power cut leaves only the synced.
    pub fn remains(&self, keeps_unsynced: bool) -> Self {
        let contents = self.0.lock().unwrap();
        let bytes = match keeps_unsynced {
            true => &contents.written,
            false => &contents.synced,
        };
        Self(Arc::new(Mutex::new(Contents {
            written: bytes.clone(),
            synced: bytes.clone(),
            changes_left: None,
        })))
    }

    fn change(&self, change: impl FnOnce(&mut Contents)) -> Result<(), BackendError> {
        let mut contents = self.0.lock().unwrap();
        match &mut contents.changes_left {
            Some(0) => return Err(io::Error::other("no power").into()),
            Some(left) => *left -= 1,
            None => {}
        }
        change(&mut contents);
        Ok(())
    }
}

impl StorageBackend for Disk {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.0.lock().unwrap().written.len() as u64)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        out.copy_from_slice(&self.0.lock().unwrap().written[offset as usize..][..out.len()]);
        Ok(())
    }

    fn set_len(&self, len: u64) -> Result<(), BackendError> {
        self.change(|contents| {
            let mut resized = vec![0; len as usize];
            let kept = resized.len().min(contents.written.len());
            resized[..kept].copy_from_slice(&contents.written[..kept]);
            contents.written = resized;
        })
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        self.change(|contents| contents.synced.clone_from(&contents.written))
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        self.change(|contents| {
            contents.written[offset as usize..][..data.len()].copy_from_slice(data)
        })
    }
}

/// The state hash, worked out afresh from the coins. In these tests the faucet has them all.
pub fn recount(node: &Node) -> [u8; 32] {
    let snapshot = node.snapshot().unwrap();
    let mut set = LtHash::new();
    let faucet = address_of(&faucet_key());
    for coin in snapshot.coins_of(faucet, None, usize::MAX).unwrap() {
        set.add(&set_element(&coin));
    }
    set.checksum().0
}

#[test]
fn a_block_is_stored_whole_or_not_at_all_wherever_the_disk_stops() {
    let transactions = Vec::from_iter((0..4).map(|coin| spend(&faucet_coin(coin), 7)));
    let id = transactions[3].id(&crate::genesis::CHAIN);
    for changes in 0.. {
        let disk = Disk::default();
        let node = Node::new(disk.open());
        let block = next_block(&node, transactions.clone());
        disk.0.lock().unwrap().changes_left = Some(changes);
        let is_acknowledged = node.apply(&block).is_ok();

        for keeps_unsynced in [false, true] {
            let restarted = Node::new(disk.remains(keeps_unsynced).open());
            let tip = restarted.snapshot().unwrap().tip().unwrap();
            assert!(tip.height == 1 || !is_acknowledged);
            assert_eq!(tip.state, recount(&restarted));
            assert_eq!(
                restarted.status(&id).unwrap() == Status::Unknown,
                tip.height == 0
            );
            restarted.apply(&block).unwrap();
            assert_eq!(
                restarted.status(&id).unwrap(),
                Status::Applied { height: 1 }
            );
        }
        if is_acknowledged {
            assert!(changes > 3, "the disk never stopped within the block");
            break;
        }
    }
}
