% Lock has 31 bytes and a hash has 32, so the secret's branch is dead.

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;
macro Lock  0xa3dde8e5feafd91ce22a2b85ecd856fd8461453b9c0bc818cba448553652a9 ;

tx_hash Alice verify_sig or_die
if hash Lock ==2 else height 1000 > then
