% The number is 840, a list's comma and 0. It compiles, and faults when it is run.
height 840,000 >
