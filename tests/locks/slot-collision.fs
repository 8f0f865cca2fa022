% Limit has slot 1, so `1 !` overwrites it and this leaves 9999.
50 Limit !
9999 1 !
Limit @
