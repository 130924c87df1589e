<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>vouch</groupId>
    <artifactId>vouch-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>vouch-api</artifactId>
  <description>The fluent entry point, plots, notebook display and HTML reports</description>

  <dependencies>
    <dependency>
      <groupId>vouch</groupId>
      <artifactId>vouch-core</artifactId>
    </dependency>
    <dependency>
      <groupId>vouch</groupId>
      <artifactId>vouch-environments</artifactId>
    </dependency>
    <dependency>
      <groupId>vouch</groupId>
      <artifactId>vouch-estimators</artifactId>
    </dependency>
    <dependency>
      <groupId>vouch</groupId>
      <artifactId>vouch-safety</artifactId>
    </dependency>
    <dependency>
      <groupId>vouch</groupId>
      <artifactId>vouch-selection</artifactId>
    </dependency>
    <dependency>
      <groupId>vouch</groupId>
      <artifactId>vouch-learning</artifactId>
    </dependency>
    <dependency>
      <groupId>vouch</groupId>
      <artifactId>vouch-datasets</artifactId>
    </dependency>
    <dependency>
      <groupId>org.knowm.xchart</groupId>
      <artifactId>xchart</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>io.github.spencerpark</groupId>
      <artifactId>jupyter-jvm-basekernel</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
