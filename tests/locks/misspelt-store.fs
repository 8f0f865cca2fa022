% The 7 goes into a new variable, Totl, and Total stays 0.
0 Total !
7 Totl !
Total @
