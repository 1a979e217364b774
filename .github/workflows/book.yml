name: book

on:
  push:
  pull_request:
  workflow_dispatch:
  schedule:
    - cron: "17 4 * * 1"

permissions:
  contents: read

env:
  CHROMIUM: google-chrome # the runner has it; Ubuntu's chromium package is a snap
  FIREFOX: firefox # the runner has it too; Ubuntu has no package firefox-esr

jobs:
  build:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - run: .ci/run
      - uses: actions/upload-artifact@v6
        with:
          name: site
          path: _build/html
          include-hidden-files: true

  publish:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    concurrency: pages
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: site
          path: site
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
      - id: deployment
        uses: actions/deploy-pages@v5

  # Binder and Colab open their notebooks from a branch. A push with the workflow's own token
  # starts no build of Pages, which is why the job above deploys the site itself.
  launch-branch:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    concurrency: launch-branch
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: site
          path: ${{ runner.temp }}/site
      - name: Replace the branch gh-pages
        run: |
          git config user.name "$GITHUB_ACTOR"
          git config user.email "$GITHUB_ACTOR@users.noreply.github.com"
          git switch --orphan gh-pages
          cp -r "$RUNNER_TEMP/site/." .
          git add --all
          git commit --quiet --message "Publish $GITHUB_SHA"
          git push --force origin gh-pages

  newest-dependencies:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Drop the pins, and keep the ranges of pyproject.toml
        run: sed -i '/==/d' requirements.txt
      - run: .ci/run
