//! Row and column minima of totally monotone matrices, and Monge min-plus products.
