//! The picture desk: shots as tiles, their pictures, ratings, and the links that show them to others.
