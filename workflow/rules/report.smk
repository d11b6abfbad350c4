rule report:
    """The verdicts, figures and tables on one page."""
    input:
        slice=STUDY.slice("report"),
        data=STUDY.data("report"),
    output:
        page=RESULTS / "report.html",
    log:
        RESULTS / "logs/report.log",
    localrule: True
    resources:
        mem_mb=STUDY.mem_mb("report"),
        runtime=STUDY.runtime("report"),
    params:
        script=STUDY.script("report"),
    message:
        "Writing {output.page}"
    shell:
        JOB


rule manifest:
    """What was run, with which versions, and the checksum of each result."""
    input:
        slice=STUDY.slice("manifest"),
        data=STUDY.data("manifest"),
    output:
        manifest=RESULTS / "manifest.json",
    log:
        RESULTS / "logs/manifest.log",
    localrule: True
    resources:
        mem_mb=STUDY.mem_mb("manifest"),
        runtime=STUDY.runtime("manifest"),
    params:
        script=STUDY.script("manifest"),
    message:
        "Writing {output.manifest}"
    shell:
        JOB


rule verdicts:
    """The manual's page of verdicts, from a run at the article's scale. It is made on request."""
    input:
        slice=STUDY.slice("verdicts"),
        data=STUDY.data("verdicts"),
    output:
        page="docs/verdicts.md",
    log:
        RESULTS / "logs/verdicts.log",
    localrule: True
    resources:
        mem_mb=STUDY.mem_mb("verdicts"),
        runtime=STUDY.runtime("verdicts"),
    params:
        script=STUDY.script("verdicts"),
    message:
        "Writing {output.page}"
    shell:
        JOB
