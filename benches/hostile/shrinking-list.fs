( Found by `search`: copies a list of digests again and again, as it shrinks. )
nil 1000 begin >r 7 hash swap cons r> 1 - dup not until drop  0 host begin dup id_of_caller id2addr drop dup nil ++
drop begin car swap drop dup nil ++ drop car swap drop car swap drop car swap drop length 4 < until drop dup
id_of_caller id2addr drop dup nil ++ drop begin car swap drop dup nil ++ drop car swap drop car swap drop car swap drop
length 4 < until drop  0 until
