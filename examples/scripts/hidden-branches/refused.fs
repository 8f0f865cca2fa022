% A branch of the spender's own has another id, so it is never called.
: forged drop 1 ;
0x
1
