package vouch.bench;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ModulesTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("vouch.neural", "vouch.gymnasium");

    @Test
    void libtorchStaysInTheThinLayer() {
        noClasses()
                .that()
                .resideOutsideOfPackage("vouch.neural.internal")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.bytedeco..")
                .check(CLASSES);
    }

    @Test
    void neitherModuleKnowsTheApiOrOtherMethods() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "vouch.api", "vouch.estimators", "vouch.safety", "vouch.selection", "vouch.environments")
                .check(CLASSES);
    }

    @Test
    void noTensorOrOtherInternalTypeReachesTheUser() {
        assertThat(CLASSES.stream()
                        .filter(type -> !type.getPackageName().endsWith(".internal") && isVisible(type))
                        .flatMap(type -> type.getCodeUnits().stream())
                        .filter(method -> method.getModifiers().contains(JavaModifier.PUBLIC))
                        .flatMap(method -> method.getAllInvolvedRawTypes().stream())
                        .map(JavaClass::getName))
                .contains("vouch.log.Log")
                .noneMatch(name ->
                        name.contains(".internal.") || name.startsWith("io.jhdf") || name.startsWith("com.fasterxml"));
    }

    private static boolean isVisible(JavaClass type) {
        return type.getModifiers().contains(JavaModifier.PUBLIC)
                && type.getEnclosingClass().map(ModulesTest::isVisible).orElse(true);
    }
}
