% One member can give the same key twice. The root is of Alice's, Bob's and Carol's keys.

macro Root 0x7f16ce49408916f9c0af07c9ee1b0f736e4f564fd464b8da6265bd1b3512dece ;

Root tuck verify_merkle or_die First !
Root tuck verify_merkle or_die Second !
tx_hash First @ verify_sig
swap tx_hash Second @ verify_sig and
