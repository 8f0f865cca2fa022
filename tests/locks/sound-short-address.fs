% Sound: the last 20 bytes of the key's address are fixed. A few bytes would not do.

macro Address 0xda015ae0ff76bd579d960eb0ea56dce7d1712dda ;

Key !
tx_hash Key @ verify_sig
Key @ pub2addr 12 split drop Address ==2 and
