( 300,000 trades, in turn each way, with a pool that keeps its product and takes 0.3% )
long 1000000000 X !  long 2000000000 Y !
300000 begin
  dup 1000 rem 1000 + widen In !
  In @ long 997 mul64 Net !
  Net @ Y @ mul64  X @ long 1000 mul64 Net @ add64  div64 Out !
  X @ In @ add64  Y @ Out @ sub64  X ! Y !
  1 - dup not
until drop
X @ Y @ add64
