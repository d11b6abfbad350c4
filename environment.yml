# For conda users: conda env create -f environment.yml && conda activate epifootprint
name: epifootprint
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - jinja2>=3.1.4
  - matplotlib>=3.10
  - numba>=0.62
  - numpy>=2.2
  - pandas>=2.2.3
  - platformdirs>=4.2
  - psutil>=6.0
  - pydantic>=2.11
  - python-calamine>=0.11
  - pyyaml>=6.0.2
  - rich>=14.2.0
  - scipy>=1.15
  - seaborn>=0.13.2
  # The full snakemake package caps pandas below 3.
  - snakemake-minimal>=9.27.1,<10
  - snakemake-executor-plugin-slurm>=2.6.1
  - statsmodels>=0.14.5
  - typer>=0.20
  - xlrd>=2.0.2
  - pip
  - pip:
      - --editable .[dev]
