"""Games made from other games or from data: grids, variants and tables."""
