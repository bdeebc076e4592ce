load_from:
  - python_module: marcy_assets.definitions
