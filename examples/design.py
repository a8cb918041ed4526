"""Designs a code, counts it, and plots its curve down to 1e-9 beside a PS-PAC code."""

import wmin

code = wmin.design(n=64, k=32, list=8, ebn0=4, effort=0.1).code
print(code.count())

rival = wmin.Code(family="ps-pac", n=64, k=32)
curves = wmin.simulate([code, rival], list=8, down_to=1e-9, bounds=True)
print(curves)
curves.plot("design.svg")
