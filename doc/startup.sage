from sage_degdet import *
