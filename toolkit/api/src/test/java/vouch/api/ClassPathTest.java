package vouch.api;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ClassPathTest {
    @Test
    void neitherNativeLibrariesNorHadoopAreOnIt() {
        assertThat(System.getProperty("java.class.path"))
                .contains("smile-core")
                .doesNotContain("bytedeco", "spark", "snappy-java", "zstd-jni", "hadoop-common", "hadoop-client");
    }
}
