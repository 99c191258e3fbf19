"""Requirements, costs and feasibility of a plan, with NumPy alone."""
