% What a script can read of a standard transaction. `include standard.fs` gives a source these names.
% An entry is the list [amount, address, data], or the empty list if there is no such output.

% The coin that this input spends.
macro coin_amount   0 tx_field ;   ( -- long )
macro coin_address  1 tx_field ;   ( -- 32 bytes )
macro coin_data     2 tx_field ;   ( -- bytes )
macro coin_id       3 tx_field ;   ( -- 32 bytes )
macro coin_line     4 tx_field ;   ( -- 32 bytes )

macro input_index   5 tx_field ;   ( -- int )
macro input_count   6 tx_field ;   ( -- int )
macro output_count  7 tx_field ;   ( -- int )

% A time lock tests these, which are signed, and not `height`.
macro min_height    8 tx_field ;   ( -- int )
macro max_height    9 tx_field ;   ( -- int )
macro min_age      10 tx_field ;   ( -- int )

% The output whose index is this input's. No other input has it too.
macro paired_output 11 tx_field ;  ( -- entry )

macro fee          12 tx_field ;   ( -- long )
macro tx_gas       13 tx_field ;   ( -- long )
macro outputs_hash 14 tx_field ;   ( -- 32 bytes )
macro chain_id     15 tx_field ;   ( -- 32 bytes )
macro extra        16 tx_field ;   ( -- bytes )

% Any output, and the coin of any input, whose entry also has its id and line. The index is tested,
% since a large one would wrap round to another field.
macro output_entry  dup 1073741824 < or_die  1073741824 + tx_field ;   ( index -- entry )
macro coin_entry    dup 2147483648 < or_die  2147483648 + tx_field ;   ( index -- entry )
