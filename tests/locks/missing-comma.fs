% A comma is missing: this leaves two values, [] and [1, [2]], and not the one list [[1], [2]].
[ [1] [2] ]
