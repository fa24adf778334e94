# Add to .gitlab-ci.yml. docs/ci.md explains it.

# Runs the merge request's code, so it gets no token that can write.
test:
  stage: test
  image: maven:3-eclipse-temurin-17
  variables:
    GIT_DEPTH: 0
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - |
      if ! mvn --batch-mode test; then
        mvn --batch-mode dev.netrep:netrep-maven-plugin:0.1.1:repair -Dnetrep.deadline=600 \
          -Dnetrep.minConfidence=0.6 "-Dnetrep.since=$CI_MERGE_REQUEST_DIFF_BASE_SHA" || true
        exit 1
      fi
  artifacts:
    when: on_failure
    expose_as: NetRep
    paths: [target/reports/netrep/]

# Limit the variable REVIEWDOG_GITLAB_API_TOKEN to the environment `netrep`, so that only this job has it.
suggest:
  stage: .post
  image: golang:1
  environment:
    name: netrep
    action: verify
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" && $CI_MERGE_REQUEST_SOURCE_PROJECT_ID == $CI_MERGE_REQUEST_PROJECT_ID
      when: on_failure
  script:
    - (cd / && go install github.com/reviewdog/reviewdog/cmd/reviewdog@v0.20.3)
    - reviewdog -f=rdjson -name=NetRep -reporter=gitlab-mr-discussion -filter-mode=nofilter <target/reports/netrep/report.rdjson
