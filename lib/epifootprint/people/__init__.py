"""The simulator with explicit people, for measures that react to cases and for rotas.

The simulator of `core` never pairs a susceptible person's household with their place. That is exact
only while their risk is a sum of the two, and a quarantine makes the risk at work depend on the
household. So a run is handed over to this one when the first such measure begins.

`kernel` defines what the measures do, on the arrays of `world` and with the events of `queue`.
`handover` reads the first simulator's counts, `pairing` turns them into people, and `crowd` applies
the schedule to those. `simulator` joins the two parts of a run, with the curves of `prevalence`.
`runs` has the public functions, which choose the simulator.
"""
