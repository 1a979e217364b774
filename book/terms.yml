# The PDF's index. Each page has the terms that it defines; a search of the site lists it first.
# The search also knows a term by the names that follow it after " = ".
setting:
  - aliasing
  - Bose–Einstein condensate
  - convolution theorem
  - defocusing
  - Duhamel's formula
  - FFT = fast Fourier transform
  - focusing
  - free flow
  - freezing
  - increment
  - long time
  - mass
  - optical fibre = optical fiber
  - rough data
  - Schrödinger equation = Schroedinger equation = nonlinear Schrödinger equation = NLS
  - slow time
  - Sobolev norm = Sobolev space = H¹ = H² = Hʳ = L² = H¹ norm = L² norm = H¹ error = L² error
  - Talbot effect
  - torus
  - twisted variable = interaction picture = integrating factor
  - weight
splitting:
  - interaction
  - Lie splitting
  - phase
  - quadrature
  - reference
  - resonance
  - resonant step
  - Strang splitting
  - triple
li1: [LI1, local error, low-regularity integrator]
sli2: [blow-up = blowup, SLI2, sweep, symmetric]
os18: [cross, detuned resonance, OS18]
nrli1: [cut-off = cutoff, NRLI1]
rco: [floor, regularity compensation oscillation = RCO]
nrsli2: [energy, NRSLI2]
explicit: [ENRSLI2, parasitic mode, two-step]
dimensions: [rectangle, verbatim]
twoscale: [normal form, tolerance, two-scale method]
periods: [multi-revolution, resonant flow, stroboscopic averaging]
choosing: [breather, BS22, ExpEuler, LawsonRK4, soliton, SOS18, symplectic, Yoshida4]
trust: [adjoint, GLIMPSE, misprint]
