( The sum of the squares up to 1,000,000, as a checked long in a variable )
long 0 Sum !  1000000 N !
begin
  N @ widen dup mul64 Sum @ add64 Sum !
  N @ 1 - dup N ! not
until
Sum @
