% 4294968 units at 1000 each wrap to 704, which is within the budget.

macro Alice 0x06b3d0b831245f508744857c4eef167f472d7fc619713de6897ea34cfa2fba38 ;

0 tx_field 1000 * 20000 < or_die
tx_hash Alice verify_sig
