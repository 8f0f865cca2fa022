% The second and third Limit hold U+200B, so they are another macro, and this leaves 9999.
macro Limit 50 ;
macro Lim​it 9999 ;
Lim​it
