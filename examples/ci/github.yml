# Copy to .github/workflows/netrep.yml. docs/ci.md explains it.
name: Tests
on: pull_request
permissions: {}

jobs:
  # Runs the pull request's code, so it gets no secret and no right to write.
  test:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          ref: ${{ github.event.pull_request.head.sha }}
          persist-credentials: false
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
      - run: mvn --batch-mode test
      - name: Look for a patch
        if: failure()
        env:
          BASE: ${{ github.base_ref }}
        run: |
          mvn --batch-mode dev.netrep:netrep-maven-plugin:0.1.1:repair -Dnetrep.deadline=600 \
            -Dnetrep.minConfidence=0.6 "-Dnetrep.since=$(git merge-base HEAD "origin/$BASE")" || true
          cat target/reports/netrep/report.md >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: netrep
          path: target/reports/netrep

  # May write, so it runs none of the pull request's code, and does not run for forks.
  suggest:
    needs: test
    if: failure() && github.event.pull_request.head.repo.full_name == github.repository
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pull-requests: write
    steps:
      - uses: actions/checkout@v4
        with:
          ref: ${{ github.event.pull_request.head.sha }}
          persist-credentials: false
      - uses: actions/download-artifact@v4
        with:
          name: netrep
          path: ${{ runner.temp }}/netrep
      - uses: reviewdog/action-setup@v1
      - env:
          REVIEWDOG_GITHUB_API_TOKEN: ${{ github.token }}
        run: |
          reviewdog -f=rdjson -name=NetRep -reporter=github-pr-review -filter-mode=nofilter \
            <"$RUNNER_TEMP/netrep/report.rdjson"
