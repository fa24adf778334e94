package dev.netrep.gradle;

import java.util.ArrayList;
import java.util.List;

/** The {@code netrep} block of a build script; docs/gradle.md explains each setting. */
public class NetrepExtension {
    private String executable;
    private String testTask = "test";
    private Integer timeout;
    private Integer maxPatches;
    private Double minConfidence;
    private Integer deadline;
    private List<String> args = new ArrayList<>();

    public String getExecutable() {
        return executable;
    }

    public void setExecutable(String executable) {
        this.executable = executable;
    }

    public String getTestTask() {
        return testTask;
    }

    public void setTestTask(String testTask) {
        this.testTask = testTask;
    }

    public Integer getTimeout() {
        return timeout;
    }

    public void setTimeout(Integer timeout) {
        this.timeout = timeout;
    }

    public Integer getMaxPatches() {
        return maxPatches;
    }

    public void setMaxPatches(Integer maxPatches) {
        this.maxPatches = maxPatches;
    }

    public Double getMinConfidence() {
        return minConfidence;
    }

    public void setMinConfidence(Double minConfidence) {
        this.minConfidence = minConfidence;
    }

    public Integer getDeadline() {
        return deadline;
    }

    public void setDeadline(Integer deadline) {
        this.deadline = deadline;
    }

    public List<String> getArgs() {
        return args;
    }

    public void setArgs(List<String> args) {
        this.args = new ArrayList<>(args);
    }
}
