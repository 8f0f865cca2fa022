% Both signatures meet one key, so Alice alone passes this 2-of-2.

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;
macro Bob   0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;

tx_hash Bob verify_sig or_die
tx_hash Alice verify_sig
