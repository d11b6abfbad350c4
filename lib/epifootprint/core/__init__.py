"""All that the article needs: the model, its theory and its simulator.

`theory` and `simulation` check each other, so neither imports the other. Nothing here imports
another layer of the package.
"""
