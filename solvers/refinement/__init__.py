"""Points and cuts: bounds that tighten step by step, with a cost that follows the size of the proof."""
