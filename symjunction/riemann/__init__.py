"""The Riemann problem at one concrete junction, solved in exact arithmetic without sympy or z3."""
