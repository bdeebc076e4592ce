load_from:
  - python_module:
      module_name: marcy_assets.definitions
      location_name: marcy
