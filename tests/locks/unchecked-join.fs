% The payee and the memo, "bob" and "by rent", can be given as "bobby" and " rent".

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;
macro Order 0x00d28156d9e3da58e5a6ad2059ce8195ffc47412e68cb0b22c66275bfef0cce7 ;

2dup ++ hash Order ==2 or_die drop   ( signature payee )
0 tx_field ==2 or_die
tx_hash Alice verify_sig
