plugins {
    id("dev.netrep") version "0.1.1"
}

netrep {
    timeout = 120
    maxPatches = 1
    args = listOf("--jobs=1")
}

subprojects {
    apply(plugin = "java")

    repositories {
        mavenCentral()
    }

    dependencies {
        "testImplementation"("junit:junit:4.13.2")
    }
}
