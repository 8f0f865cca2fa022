% Sound: the key must be one of two that the script fixes.

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;
macro Bob   0x4a15a1b1ad9dec6006889917dfff91b338620ecd2230c7edf5d7d99692398a70 ;

Key !
tx_hash Key @ verify_sig or_die
Key @ Alice ==2 Key @ Bob ==2 or
