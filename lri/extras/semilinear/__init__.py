"""`Semilinear`: an equation that the user gives as functions, and its potential."""
