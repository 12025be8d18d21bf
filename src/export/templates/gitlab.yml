# Written by `parsegrade export`. The lab and the grader are in .parsegrade/.
parsegrade:
  # This image has C, C++, Make, Python and Rust. For another language, or for the lab's
  # Python packages, choose one with its toolchain or with pip.
  image: rust:1
  timeout: 30m
  # The job fails unless every case passes. Add --min-score N to let it pass with less.
  script:
    - >-
      sh .parsegrade/parsegrade.sh check --lab .parsegrade/lab/lab.toml --deadline 15m
      --format text
      --format html=parsegrade-report/feedback.html
      --format junit=parsegrade-report/junit.xml
  artifacts:
    when: always
    paths:
      - parsegrade-report/
    reports:
      junit: parsegrade-report/junit.xml
