"""Games with integral answers and a finite horizon."""
