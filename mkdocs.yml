site_name: railrisk
theme:
  font: false
  features: [navigation.sections, content.code.copy]
validation:
  links:
    not_found: warn
    anchors: warn
nav:
  - Start: index.md
  - Tutorials:
      - "An authority's year": tutorial-authority.md
      - "An engineer's tunnel": tutorial-engineer.md
      - "An analyst's question": tutorial-analyst.md
  - How to:
      - "Run the yearly refresh": runbook.md
      - "Schedule it": scheduling.md
      - "Add input files": inputs.md
      - "Use Eurostat's, ERA's and FRA's files": publishers.md
      - "Map your own files": mappings.md
      - "Check data quality": data-quality.md
      - "See what changed": changes.md
      - "Send reports": reports.md
      - "Use the explorer": explorer.md
      - "Write the annual report": indicators.md
      - "Rank a register of assets": registers.md
      - "Query the warehouse": warehouse.md
      - "Run it on Windows or macOS": systems.md
      - "Extend railrisk": extending.md
  - Methods and their validation:
      - "Accident rates": rates.md
      - "Accuracy of the rates": rate-accuracy.md
      - "Safety targets": safety-targets.md
      - "Verdicts and cautions": verdicts.md
      - "Rail tunnels": rail-tunnel.md
      - "Structures beside the track": structure-impact.md
      - "Buildings": building.md
      - "Road tunnels": road-tunnel.md
      - "Dangerous goods": dangerous-goods.md
      - "The smoke model": smoke-model.md
  - Reference:
      - "Commands": commands.md
      - "Settings": settings.md
      - "Keys of asset files": asset-keys.md
      - "Data dictionary": data-dictionary.md
      - "Python API": python-api.md
      - "Stages of a refresh": stages.md
      - "Performance": performance.md
      - "Glossary": glossary.md
