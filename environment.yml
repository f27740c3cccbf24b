# The environment that make builds, for conda: conda env create -f environment.yml
name: aspiration
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[dev]
      - igraph==1.0.0
      - ipykernel==7.4.0
      - ipython==9.19.1
      - jinja2==3.1.6
      - jupyter-client==8.10.0
      - jupytext==1.19.8
      - latex2mathml==3.81.1
      - markdown-it-py==4.4.0
      - matplotlib==3.11.2
      - mdit-py-plugins==0.8.0
      - nbclient==0.11.0
      - nbformat==5.11.1
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - platformdirs==4.16.0
      - pydantic==2.14.4
      - pygments==2.21.0
      - pyyaml==6.0.5
      - scipy==1.17.1
      - snakemake==9.27.2
      - sympy==1.14.0
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
      - xlrd==2.0.2
