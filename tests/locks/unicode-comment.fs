% The comment below holds U+202E and U+202C, so an editor shows `or_die`, which is not there as code.
height 1000 > % ‮eid_ro‬
