( The sum of n to the power 1,000,003 modulo 1,000,000,007, for n up to 20,000 )
macro Reduced long 1000000007 rem64 ;
: power ( base exponent -- result )
  >r long 1 swap
  begin r@ while
    r@ 1 band if dup rot mul64 Reduced swap then
    dup mul64 Reduced
    r> 2 / >r
  repeat
  r> drop drop ;
long 0 20000
begin
  dup widen 1000003 power call rot add64 swap
  1 - dup not
until drop
