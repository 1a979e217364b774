"""Initial data from a file. `load.py` joins the steps, and each other module does one."""
