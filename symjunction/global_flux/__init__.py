"""The global flux of a local rule: the fluxes of the Riemann problem of Section 3.1, derived and proved."""
