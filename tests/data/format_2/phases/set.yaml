extends: hp2011
considered:
  - pyroxene
  - spinel
  - quartz
