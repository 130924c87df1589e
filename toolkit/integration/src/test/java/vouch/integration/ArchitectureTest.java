package vouch.integration;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import vouch.core.internal.Internal;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("vouch");

    /** From the bottom up. Each name covers its subpackages, and may use only the names of lower layers. */
    private static final List<Set<String>> LAYERS = List.of(
            Set.of("core"),
            Set.of("log"),
            Set.of("policy"),
            Set.of("bounds"),
            Set.of("simulation"),
            Set.of("method"),
            Set.of("estimators", "environments", "safety", "selection", "neural", "datasets"),
            Set.of("learning"),
            Set.of("api", "gymnasium"),
            Set.of("cli", "repro"));

    private static String component(JavaClass type) {
        return type.getPackageName().split("\\.", -1)[1];
    }

    private static int layer(JavaClass type) {
        return LAYERS.indexOf(LAYERS.stream()
                .filter(names -> names.contains(component(type)))
                .findFirst()
                .orElseThrow());
    }

    private static boolean isOurs(JavaClass type) {
        return type.getPackageName().startsWith("vouch.");
    }

    private static boolean isInternal(JavaClass type) {
        return isOurs(type)
                && (type.getPackageName().contains(".internal")
                        || type.isAnnotatedWith(Internal.class)
                        || type.getEnclosingClass()
                                .filter(ArchitectureTest::isInternal)
                                .isPresent());
    }

    private static boolean isVisible(JavaClass type) {
        return type.getModifiers().contains(JavaModifier.PUBLIC)
                && type.getEnclosingClass().map(ArchitectureTest::isVisible).orElse(true);
    }

    @Test
    void dependenciesPointDownTheLayers() {
        assertThat(CLASSES.stream().map(ArchitectureTest::component).distinct())
                .containsExactlyInAnyOrderElementsOf(
                        LAYERS.stream().flatMap(Set::stream).toList());
        assertThat(CLASSES.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .filter(use -> isOurs(use.getTargetClass())
                                && !component(use.getTargetClass()).equals(component(use.getOriginClass()))
                                && layer(use.getTargetClass()) >= layer(use.getOriginClass())))
                .isEmpty();
    }

    @Test
    void thePublicApiNamesNoInternalOrForeignType() {
        List<String> foreign = List.of("smile.", "io.jhdf.", "com.fasterxml.", "org.bytedeco.");
        assertThat(CLASSES.stream()
                        .filter(type -> isVisible(type)
                                && !isInternal(type)
                                && !component(type).equals("cli"))
                        .flatMap(type -> type.getCodeUnits().stream())
                        .filter(method -> method.getModifiers().contains(JavaModifier.PUBLIC)
                                && !method.getModifiers().contains(JavaModifier.SYNTHETIC)
                                && !method.isAnnotatedWith(Internal.class))
                        .filter(method -> method.getAllInvolvedRawTypes().stream()
                                .anyMatch(type ->
                                        isInternal(type) || foreign.stream().anyMatch(type.getName()::startsWith))))
                .isEmpty();
    }

    /** Only the command that starts them shares the plumbing of the other command line. */
    @Test
    void thePapersUseOnlyWhatAUserCan() {
        List<JavaClass> papers = CLASSES.stream()
                .filter(type ->
                        component(type).equals("repro") && !type.getName().startsWith("vouch.repro.ReproCommand"))
                .toList();
        assertThat(papers).hasSizeGreaterThan(100);
        assertThat(Stream.concat(
                        papers.stream()
                                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                                .filter(use -> isInternal(use.getTargetClass())),
                        papers.stream()
                                .flatMap(type -> type.getAccessesFromSelf().stream())
                                .filter(use -> use.getTarget().isAnnotatedWith(Internal.class))))
                .isEmpty();
    }

    @Test
    void nativeCodeStaysInOnePackage() {
        noClasses()
                .that()
                .resideOutsideOfPackage("vouch.neural.internal.tensor")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.bytedeco..")
                .check(CLASSES);
    }

    @Test
    void noRandomnessEscapesTheSeed() {
        noClasses()
                .should()
                .callMethod(Math.class, "random")
                .orShould()
                .callConstructor(Random.class)
                .orShould()
                .callConstructor(SplittableRandom.class)
                .orShould()
                .dependOnClassesThat()
                .haveSimpleName("ThreadLocalRandom")
                .check(CLASSES);
    }
}
