% This mistyped key is no point of the curve, so nobody can spend.

macro Alice 0x06b3d0b831245f508744857c4eee167f472d7fc619713de6897ea34cfa2fba38 ;

tx_hash Alice verify_sig
