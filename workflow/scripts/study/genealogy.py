"""The genealogy of an outbreak, as the branching process counts it (section 3.1 of the article)."""

import pandas as pd


def with_genealogy(cases: pd.DataFrame) -> pd.DataFrame:
    """Add `parent`, `generation` and `label` to the cases of a trace, which has one initial case.

    Someone infected in a structure is a child of its first case, whoever the infector was. A
    label is the parent's followed by the child's rank, and the initial case is 0.
    """
    parents, generations, labels = [-1], [0], [""]
    for case in cases.iloc[1:].itertuples():
        parent = case.infector
        if case.layer != "general":
            parent = cases.index[cases[case.layer] == getattr(case, case.layer)][0]
        parents.append(parent)
        generations.append(generations[parent] + 1)
        labels.append(f"{labels[parent]}{parents.count(parent)}")
    return cases.assign(parent=parents, generation=generations, label=["0", *labels[1:]])
