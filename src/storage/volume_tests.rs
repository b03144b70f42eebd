//! Volumes that lack something, by injection.
