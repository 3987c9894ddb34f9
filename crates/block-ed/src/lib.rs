//! Exact edit distance whose cost follows the compressed size of the strings.
