% Sound: the witness only picks one of the script's keys by its index.

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;
macro Bob   0x4a15a1b1ad9dec6006889917dfff91b338620ecd2230c7edf5d7d99692398a70 ;

Index !
tx_hash [ Alice, Bob ] Index @ split drop car drop verify_sig
