% A long never equals the int 1000, so the blocked height is not blocked.

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;

height widen 1000 ==2 if fail then
tx_hash Alice verify_sig
