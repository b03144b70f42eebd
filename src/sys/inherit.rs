//! The group and access rules that a new file takes from its folder.
