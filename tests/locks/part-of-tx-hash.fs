% Alice signs only the last 2 bytes of tx_hash, so one in 65,536 transactions fits her signature.

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;

tx_hash 30 split drop Alice verify_sig
