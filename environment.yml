# For conda users: conda env create -f environment.yml && conda activate epifootprint
name: epifootprint
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - jinja2>=3.1
  - matplotlib>=3.11
  - numba>=0.68
  - numpy>=2.4
  - openpyxl>=3.1
  - pandas>=3.1
  - platformdirs>=4.15
  - psutil>=7.2
  - pydantic>=2.14
  - python-calamine>=0.4
  - pyyaml>=6.0
  - rich>=15.0
  - scipy>=1.17
  - seaborn>=0.13.2
  - snakemake>=9.27
  - snakemake-executor-plugin-slurm>=2.8
  - statsmodels>=0.14.5
  - typer>=0.29
  - pip
  - pip:
      - --editable .[dev]
