//! MPS and LP writers, side files and solution readers.
