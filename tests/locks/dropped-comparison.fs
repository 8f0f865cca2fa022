% The flag of the cap is dropped, so Alice may pay any amount.

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;

tx_hash Alice verify_sig
0 tx_field long 5000 lt64 drop
