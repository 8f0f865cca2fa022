% The selector stays under Bob's flag, so each of his spends is `unclean_stack`.

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;
macro Bob   0x4a15a1b1ad9dec6006889917dfff91b338620ecd2230c7edf5d7d99692398a70 ;

swap over if
  swap drop tx_hash Alice verify_sig
else
  tx_hash Bob verify_sig
then
