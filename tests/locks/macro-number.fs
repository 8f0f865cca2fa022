% The macro's name is a literal: every 1000 in the file means 1, so this leaves 1.
macro 1000 1 ;
1000
