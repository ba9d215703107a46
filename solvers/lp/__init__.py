"""Linear and conic programs: floats propose, rationals decide."""
